"""The paper's ten experiments, and its figures: each `fig_` file is named after those it draws."""
