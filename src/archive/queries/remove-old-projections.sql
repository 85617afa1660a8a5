-- Removes one run that finished by $1. A projection's newest run stays, as it does in Redis.
DELETE FROM calc.projection_runs WHERE run_id = (
  SELECT run_id FROM calc.projection_runs AS old
  WHERE finished_at <= $1
    AND EXISTS (SELECT FROM calc.projection_runs WHERE projection = old.projection AND finished_at > old.finished_at)
  LIMIT 1
)
