SELECT job_id, history_order, packed
FROM calc.runs
WHERE predictor_id = $1 AND history_order < $2 AND job_id <> ALL ($3)
  AND model_name = $4 AND outcome = $5 AND status = 'completed'
ORDER BY history_order DESC
LIMIT 1
