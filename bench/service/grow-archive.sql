-- Adds the rows $1 to $2 as copies of the rows in the table `samples`. Half of them belong to predictor_id 0, and the
-- rest to 5,000 others. A history page does not read `result`, which would take most of the disk, so it is left empty.
INSERT INTO calc.runs (job_id, batch_id, predictor_id, model_name, outcome, status, submitted_at, finished_at, attempts,
  result, history_order, first_created_at, packed)
SELECT 'copy-' || n, 'copy-' || n / 50000, CASE WHEN n % 2 = 0 THEN 0 ELSE 1 + n / 2 % 5000 END, model_name, outcome,
  status, submitted_at, finished_at, attempts, '{}', n, n, packed
FROM generate_series($1::integer, $2::integer) AS n
JOIN samples ON samples.number = n / 2 % 10
ORDER BY n
