"""From a job to its reply: the pipeline, with what HTTP adds around it."""

import gzip
import time

from hra import HraError, pipeline
from hra.catalogue import ENTRIES
from hra.core.schema import Answer
from hra.formats.exported import warning_codes
from hra.inspection import inspect
from hra.reports import page, spreadsheets
from hra_api import problems
from hra_api.logs import outline
from hra_api.workers.forms import read_form
from hra_api.workers.messages import Job, Reply

_LEAST_BYTES_TO_COMPRESS = 8192


def answer(job: Job) -> Reply:
    try:
        reply = _inspected(job) if job.is_inspection else _answer(job)
    except HraError as refusal:
        status = problems.status_of(refusal)
        reply = Reply(
            status, problems.body(status, refusal.errors, refusal.reading), problems.MEDIA_TYPE, {}
        )
    except Exception as failure:
        body = problems.body(500, [problems.DEFECT])
        return Reply(500, body, problems.MEDIA_TYPE, {}, outline(failure))
    is_worth_it = len(reply.body) >= _LEAST_BYTES_TO_COMPRESS
    if not (job.may_compress and is_worth_it and reply.media_type != spreadsheets.XLSX):
        return reply
    return reply._replace(
        body=gzip.compress(reply.body, compresslevel=1, mtime=0),
        headers=reply.headers | {"Content-Encoding": "gzip"},
    )


def _inspected(job: Job) -> Reply:
    found = inspect(read_form(job.body, job.form_type or ""), job.entry)
    return Reply(200, found.model_dump_json().encode(), pipeline.MEDIA_TYPES["json"], {})


def _answer(job: Job) -> Reply:
    given = job.body if job.form_type is None else read_form(job.body, job.form_type)
    started = time.perf_counter()
    outcome = pipeline.run(ENTRIES[str(job.entry)], given)
    headers = {"Server-Timing": f"compute;dur={(time.perf_counter() - started) * 1000:.2f}"}
    written, output = pipeline.write(outcome, job.wanted), outcome.output
    if written.file_name:
        headers["Content-Disposition"] = f'attachment; filename="{written.file_name}"'
        if isinstance(output, Answer):
            headers["HRA-Input-SHA256"] = output.meta.input_sha256
        if output.warnings:
            headers["HRA-Warnings"] = warning_codes(output.warnings)
    if job.wanted.format == "html":
        headers["Content-Security-Policy"] = page.POLICY
    return Reply(200, written.body, written.media_type, headers)
