"""The stages of the Snakemake workflow. Run them through Snakemake; this is no public API."""
