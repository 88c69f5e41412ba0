rule generate:
    """Draw one batch of trials at every point of one row of a sweep."""
    input:
        only_if_runnable,
    output:
        draws=f"{RESULTS}/generate/{{experiment}}/{BATCH}.h5",
    log:
        f"{RESULTS}/logs/generate/{{experiment}}/{BATCH}.log",
    benchmark:
        f"{RESULTS}/benchmarks/generate/{{experiment}}/{BATCH}.tsv"
    priority: paper_first(2)
    localrule: True
    conda:
        ENVIRONMENT
    params:
        kind=of_experiment("kind"),
        row=lambda wildcards: in_file(row_of(wildcards).draws),
        code=code_of("generate"),
    shell:
        "python -m priorsr_paper.stages.generate --draws {output.draws:q} --row {params.row:q}"
        " --kind {params.kind} --first {wildcards.first} --last {wildcards.last}"
        " --code {params.code} --log {log:q}"
