rule plot:
    """Draw an experiment's figure."""
    input:
        scores=f"{RESULTS}/aggregate/{{experiment}}.h5",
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
        figure=of_experiment("figure"),
        code=code_of("plot"),
        caption=for_caption,
    shell:
        "python -m priorsr_paper.stages.plot --scores {input.scores:q} --figure {params.figure}"
        " --pictures {output.png:q} {output.pdf:q} --code {params.code} --log {log:q}"


rule sketches:
    """Draw the three sketches of priors."""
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
        code=code_of("sketches"),
    shell:
        "python -m priorsr_paper.kinds.recovery.fig_iii_iv_sketches"
        " --pictures {output.png:q} {output.pdf:q} --code {params.code} --log {log:q}"
