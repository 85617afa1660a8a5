SELECT job_id, history_order, packed
FROM calc.runs
WHERE predictor_id = $1 AND history_order < $2 AND job_id <> ALL ($3)
ORDER BY history_order DESC
LIMIT $4
