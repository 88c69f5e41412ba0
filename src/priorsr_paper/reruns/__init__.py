"""Which stored results still hold. docs/workflow.md says what reruns."""
