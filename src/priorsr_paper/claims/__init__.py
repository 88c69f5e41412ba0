"""The claims of Sections VI and VII, their tests, and the page of verdicts."""
