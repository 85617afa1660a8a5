-- $1 is a JSON array of runs. A retry's run replaces the row, and an older or repeated one changes nothing.
INSERT INTO calc.runs AS runs (
  job_id, batch_id, predictor_id, model_name, outcome, predictors, base_date, base_month, dataset_name,
  dataset_version, status, error_code, error, final_score, error_score, rmse, mape, rmspe, rsq, aic, form, warnings,
  submitted_at, started_at, finished_at, attempts, worker, result, history_order, first_created_at, packed
)
SELECT run.job_id, entry.batch_id, entry.predictor_id, entry.model_name, entry.outcome,
  ARRAY(SELECT jsonb_array_elements_text(run.result -> 'predictors')),
  entry.base_date, calc.month_of(entry.base_date), entry.dataset ->> 'name', (entry.dataset ->> 'version')::integer,
  entry.status, entry.error_code, run.result ->> 'error',
  entry.final_score, scores.error_score, scores.rmse, scores.mape, scores.rmspe, scores.rsq, scores.aic,
  run.result #>> '{details,form}',
  ARRAY(SELECT warning ->> 'code' FROM jsonb_array_elements(run.result -> 'warnings') AS warning),
  entry.submitted_at, entry.started_at, entry.finished_at, entry.attempts, entry.worker,
  run.result, run.history_order, run.first_created_at, decode(run.packed, 'base64')
FROM jsonb_to_recordset($1) AS run (
    job_id text, history_order bigint, first_created_at bigint, packed text, entry jsonb, result jsonb),
  jsonb_to_record(run.entry) AS entry (
    batch_id text, predictor_id bigint, model_name text, outcome text, base_date bigint, dataset jsonb, status text,
    error_code text, final_score float8, submitted_at timestamptz, started_at timestamptz, finished_at timestamptz,
    attempts integer, worker text),
  jsonb_to_record(coalesce(run.result -> 'diagnostics', '{}')) AS scores (
    error_score float8, rmse float8, mape float8, rmspe float8, rsq float8, aic float8)
ON CONFLICT (job_id) DO UPDATE SET (
  batch_id, predictor_id, model_name, outcome, predictors, base_date, base_month, dataset_name, dataset_version,
  status, error_code, error, final_score, error_score, rmse, mape, rmspe, rsq, aic, form, warnings, submitted_at,
  started_at, finished_at, attempts, worker, result, history_order, first_created_at, packed
) = (
  excluded.batch_id, excluded.predictor_id, excluded.model_name, excluded.outcome, excluded.predictors,
  excluded.base_date, excluded.base_month, excluded.dataset_name, excluded.dataset_version, excluded.status,
  excluded.error_code, excluded.error, excluded.final_score, excluded.error_score, excluded.rmse, excluded.mape,
  excluded.rmspe, excluded.rsq, excluded.aic, excluded.form, excluded.warnings, excluded.submitted_at,
  excluded.started_at, excluded.finished_at, excluded.attempts, excluded.worker, excluded.result,
  excluded.history_order, excluded.first_created_at, excluded.packed
)
WHERE excluded.history_order > runs.history_order
