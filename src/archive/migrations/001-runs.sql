-- One row: which database this is and how often it was written. By these, workers notice a new or restored one.
CREATE TABLE calc.progress (id text NOT NULL, writes bigint NOT NULL);
INSERT INTO calc.progress VALUES (gen_random_uuid(), 0);

-- The first day of a month counter's month, or null outside the years 1 to 9999.
CREATE FUNCTION calc.month_of(counter bigint) RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN counter BETWEEN 12 AND 119999 THEN make_date((counter / 12)::int, (counter % 12)::int + 1, 1) END
$$;

CREATE TABLE calc.runs (
  job_id text COLLATE "C" PRIMARY KEY,
  batch_id text COLLATE "C",
  predictor_id bigint,
  model_name text,
  outcome text,
  predictors text[],
  base_date bigint,
  base_month date,
  dataset_name text,
  dataset_version integer,
  status text NOT NULL,
  error_code text,
  error text,
  final_score double precision,
  error_score double precision,
  rmse double precision,
  mape double precision,
  rmspe double precision,
  rsq double precision,
  aic double precision,
  form text,
  warnings text[],
  submitted_at timestamptz NOT NULL,
  started_at timestamptz,
  finished_at timestamptz NOT NULL,
  attempts integer NOT NULL,
  worker text,
  result jsonb NOT NULL,

  -- The rest is the service's own.
  -- The run's place in its history, in microseconds by Redis's clock.
  history_order bigint NOT NULL,
  -- When the job was first submitted, in milliseconds. It tells a retry from another job with the same id.
  first_created_at bigint NOT NULL,
  -- The run as Redis had it. Unlike jsonb, this keeps the order of fields, NUL characters and the legacy format.
  packed bytea NOT NULL
);

-- Keeps the packed run in its row, so that a history page reads no second table.
ALTER TABLE calc.runs ALTER packed SET STORAGE MAIN;

-- lz4 is several times faster than the default, but needs PostgreSQL 14 and a build that has it.
DO $$
BEGIN
  EXECUTE 'ALTER TABLE calc.runs ALTER result SET COMPRESSION lz4';
EXCEPTION WHEN syntax_error OR feature_not_supported THEN NULL;
END $$;

CREATE INDEX runs_history ON calc.runs (predictor_id, history_order);
CREATE INDEX runs_successes ON calc.runs (predictor_id, model_name, outcome, history_order) WHERE status = 'completed';
CREATE INDEX runs_batch ON calc.runs (batch_id);
CREATE INDEX runs_finished ON calc.runs (finished_at);

CREATE VIEW calc.forecasts AS
SELECT runs.job_id, calc.month_of(months.counter::bigint) AS month, months.counter::bigint AS month_counter,
  months.horizon::integer, months.unweighted::numeric, months.weighted::numeric,
  months.lower_80::numeric, months.upper_80::numeric, months.lower_95::numeric, months.upper_95::numeric
FROM calc.runs, ROWS FROM (
  jsonb_array_elements_text(result -> 'predicted_monthCounters'),
  jsonb_array_elements_text(result -> 'predicted_values_unweighted'),
  jsonb_array_elements_text(result -> 'predicted_values_weighted'),
  jsonb_array_elements_text(result #> '{intervals,lower_80}'),
  jsonb_array_elements_text(result #> '{intervals,upper_80}'),
  jsonb_array_elements_text(result #> '{intervals,lower_95}'),
  jsonb_array_elements_text(result #> '{intervals,upper_95}')
) WITH ORDINALITY AS months (counter, unweighted, weighted, lower_80, upper_80, lower_95, upper_95, horizon);
