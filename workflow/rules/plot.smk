rule plot:
    """Draw an experiment's figure."""
    input:
        unpack(inputs_of(plot_job)),
    output:
        png=in_report(f"{FIGURES}/{{experiment}}.png", "figure", "figure"),
        pdf=f"{FIGURES}/{{experiment}}.pdf",
    log:
        f"{RESULTS}/logs/plot/{{experiment}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/plot/{{experiment}}.tsv"
    wildcard_constraints:
        experiment=names_where(lambda entry: entry.figure),
    priority: paper_first(0)
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(plot_job),
        caption=for_caption,
    shell:
        "python -m priorsr_paper.stages.plot --scores {input.scores:q}"
        " --pictures {output.png:q} {output.pdf:q} --job {params.job:q} --log {log:q}"


rule sketches:
    """Draw the three sketches of priors."""
    input:
        unpack(inputs_of(sketches_job)),
    output:
        png=[sketch_in_report(name) for name in SKETCHES],
        pdf=[f"{FIGURES}/{name}.pdf" for name in SKETCHES],
    log:
        f"{RESULTS}/logs/plot/sketches.log",
    benchmark:
        f"{RESULTS}/benchmarks/plot/sketches.tsv"
    priority: PAPER_FIRST
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(sketches_job),
    shell:
        "python -m priorsr_paper.kinds.recovery.fig_iii_iv_sketches"
        " --pictures {output.png:q} {output.pdf:q} --job {params.job:q} --log {log:q}"
