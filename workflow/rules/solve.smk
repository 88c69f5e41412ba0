rule solve:
    """Solve one batch by one of our solvers under each prior, or by one custom method."""
    input:
        draws=rules.generate.output.draws,
    output:
        answers=f"{RESULTS}/solve/{{experiment}}/{{variant}}/{BATCH}.h5",
    log:
        f"{RESULTS}/logs/solve/{{experiment}}/{{variant}}/{BATCH}.log",
    benchmark:
        f"{RESULTS}/benchmarks/solve/{{experiment}}/{{variant}}/{BATCH}.tsv"
    # The long jobs start first, and the short ones fill the cores at the end.
    priority: paper_first(1)
    conda:
        ENVIRONMENT
    params:
        kind=of_experiment("kind"),
        variant=lambda wildcards: in_file(variant_of(wildcards)),
        locks=lambda wildcards: f"{RESULTS}/locks",
        code=code_of("solve"),
        method_code=method_code,
    shell:
        "python -m priorsr_paper.stages.solve --draws {input.draws:q} --answers {output.answers:q}"
        " --kind {params.kind} --variant {params.variant:q} --locks {params.locks:q}"
        " --code {params.code} --log {log:q}"
