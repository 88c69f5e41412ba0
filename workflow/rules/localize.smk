rule localize:
    """Read the lines of one batch off its dual polynomials."""
    input:
        unpack(inputs_of(localize_job)),
    output:
        lines=f"{RESULTS}/localize/{{experiment}}/{{variant}}/{{batch}}.h5",
    log:
        f"{RESULTS}/logs/localize/{{experiment}}/{{variant}}/{{batch}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/localize/{{experiment}}/{{variant}}/{{batch}}.tsv"
    priority: paper_first(0)
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(localize_job),
    shell:
        "python -m priorsr_paper.stages.localize --draws {input.draws:q} --answers {input.answers:q}"
        " --lines {output.lines:q} --job {params.job:q} --log {log:q}"
