# Needs all tables, the figures and the prose. Makes the workbook and the report.


rule write_workbook:
    input:
        tables=plan.made_by(),
    output:
        # With `update`, the old workbook survives a failure, and passes on its permissions.
        workbook=update(report_file("results.xlsx")),
    log:
        log_file("write_workbook"),
    wildcard_constraints:
        study=plan.studies_with(),
    shell:
        "{sys.executable:q} -P -m keycomp.stages write_workbook {wildcards.study:q}"


rule render_report:
    input:
        tables=plan.made_by(),
        figures=ancient(report_file("figures")),
        captions=processed_file("figures.json"),
        prose=ancient(plan.prose_files),
        # The PDF may carry these as attachments.
        raw=ancient(plan.data_files),
        stamp=stamp_file("report"),
        # This job records the checksums of the whole build.
        workbook=report_file("results.xlsx"),
    output:
        # With `update`, the old report survives a failure.
        pdf=update(report_file("report.pdf")),
        html=update(report_file("report.html")),
    log:
        log_file("render_report"),
    wildcard_constraints:
        study=plan.studies_with(),
    shell:
        "{sys.executable:q} -P -m keycomp.stages render_report {wildcards.study:q}"
