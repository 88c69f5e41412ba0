rule generate:
    """Draw one batch of trials at every point of one row of a sweep."""
    input:
        unpack(inputs_of(generate_job)),
    output:
        draws=f"{RESULTS}/generate/{{experiment}}/{{batch}}.h5",
    log:
        f"{RESULTS}/logs/generate/{{experiment}}/{{batch}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/generate/{{experiment}}/{{batch}}.tsv"
    priority: paper_first(2)
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(generate_job),
    shell:
        "python -m priorsr_paper.stages.generate --draws {output.draws:q}"
        " --job {params.job:q} --log {log:q}"
