rule certificates:
    """Try the certificates of Section VI on the true signals."""
    input:
        unpack(inputs_of(certificates_job)),
    output:
        checks=f"{RESULTS}/certificates.h5",
    log:
        f"{RESULTS}/logs/certificates.log",
    benchmark:
        f"{RESULTS}/benchmarks/certificates.tsv"
    priority: 2 * PAPER_FIRST
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(certificates_job),
        draws=listing("draws"),
        answers=listing("answers"),
    shell:
        "python -m priorsr_paper.claims.certificates --draws {params.draws}"
        " --answers {params.answers} --checks {output.checks:q} --job {params.job:q} --log {log:q}"


rule claims:
    """Give a verdict on each claim of Sections VI and VII."""
    input:
        unpack(inputs_of(claims_job)),
    output:
        markdown=f"{FIGURES}/claims.md",
        html=report(
            f"{RESULTS}/claims.html",
            caption=caption("claims"),
            category="Verdicts",
            labels={"page": "claims"},
        ),
    log:
        f"{RESULTS}/logs/claims.log",
    priority: PAPER_FIRST
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(claims_job),
    shell:
        "python -m priorsr_paper.claims.page --scores {input.scores:q} --checks {input.checks:q}"
        " --markdown {output.markdown:q} --html {output.html:q} --job {params.job:q} --log {log:q}"
