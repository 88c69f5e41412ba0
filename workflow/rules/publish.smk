rule verify:
    """Compare the regenerated tables and verdicts with the published ones."""
    input:
        scores=score_files(*SETTINGS["run"]),
        tables=table_files(*SETTINGS["run"]),
        claims=CLAIMS,
    log:
        f"{RESULTS}/logs/verify.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        reference_dir=lambda wildcards: published(),
    shell:
        "python -m priorsr_paper.tools.verify --tables {input.tables:q} --claims {input.claims:q}"
        " --reference-dir {params.reference_dir:q} --log {log:q}"


# An experiment is a target too, and a config may have given one this name.
if "publish" not in EXPERIMENTS:

    rule publish:
        """Copy a full run's figures, tables and verdicts over the published ones."""
        input:
            scores=score_files(*SETTINGS["run"]),
            tables=table_files(*SETTINGS["run"]),
            pages=pictures(*drawn(*SETTINGS["run"]), *SKETCHES, formats=["png"]) + CLAIMS,
        log:
            f"{RESULTS}/logs/publish.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            folder=lambda wildcards: figures_folder() / "published",
        shell:
            "python -m priorsr_paper.tools.publish --tables {input.tables:q} --pages {input.pages:q}"
            " --folder {params.folder:q} --log {log:q}"
