-- Moves the run $1 to the id $2. If it is there already, the row under $1 is a copy and is dropped.
WITH dropped AS (
  DELETE FROM calc.runs WHERE job_id = $1 AND EXISTS (SELECT FROM calc.runs WHERE job_id = $2)
)
UPDATE calc.runs SET job_id = $2 WHERE job_id = $1 AND NOT EXISTS (SELECT FROM calc.runs WHERE job_id = $2)
