rule solve:
    """Solve one batch by one of our solvers under each prior, or by one custom method."""
    input:
        unpack(inputs_of(solve_job)),
    output:
        answers=f"{RESULTS}/solve/{{experiment}}/{{variant}}/{{batch}}.h5",
    log:
        f"{RESULTS}/logs/solve/{{experiment}}/{{variant}}/{{batch}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/solve/{{experiment}}/{{variant}}/{{batch}}.tsv"
    # The long jobs start first, and the short ones fill the cores at the end.
    priority: paper_first(1)
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(solve_job),
        locks=lambda wildcards, output: results_folder() / "locks",
    shell:
        "python -m priorsr_paper.stages.solve --draws {input.draws:q} --answers {output.answers:q}"
        " --locks {params.locks:q} --job {params.job:q} --log {log:q}"
