SELECT count(*) AS runs FROM calc.runs WHERE finished_at <= $1 AND coalesce(batch_id, '') <> ALL ($2)
