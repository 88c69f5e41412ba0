"""The rows and the warnings. They read a finished fit, and never fit again."""
