for name in EXPERIMENTS:

    rule:
        """One experiment's figure and tables."""
        name:
            name
        input:
            products(name),


rule paper:
    """The paper's 11 figures and nothing else."""
    input:
        products(*IN_PAPER),
        pictures(*SKETCHES),


rule timing:
    """Make the paper's figures, then print the time and memory that each stage took."""
    input:
        figures=rules.paper.input,
        answers=paper_answers,
    log:
        f"{RESULTS}/logs/timing.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        benchmarks=paper_benchmarks,
        answers=listing("answers"),
    shell:
        "python -m priorsr_paper.tools.timing --benchmarks {params.benchmarks:q}"
        " --answers {params.answers} --log {log:q}"


rule replay:
    """Solve one trial again and plot it: snakemake replay --config trial=a2/n64-s5-m15/17"""
    log:
        f"{RESULTS}/logs/replay.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        trial=trial_to_replay,
        success=in_file(SETTINGS["success"]),
        folder=lambda wildcards: results_folder() / "replay",
    shell:
        "python -m priorsr_paper.tools.replay --trial {params.trial:q} --success {params.success:q}"
        " --folder {params.folder:q} --log {log:q}"
