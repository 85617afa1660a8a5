SELECT count(*) AS runs FROM calc.runs WHERE finished_at <= $1
