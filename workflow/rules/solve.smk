rule solve:
    """Solve one batch by every method."""
    input:
        draws=rules.generate.output,
    output:
        f"{RESULTS}/solve/{{experiment}}/{{variant}}/{BATCH}.h5",
    log:
        f"{RESULTS}/logs/solve/{{experiment}}/{{variant}}/{BATCH}.log",
    # The long jobs start first, and the short ones fill the cores at the end.
    priority: 1
    conda:
        ENVIRONMENT
    params:
        module=solve_module,
        settings=solve_settings,
        code=solve_code,
    shell:
        command("{params.module}", "draws", "outputs")
