-- Makes way for the figures of the run $1 after a later adjustment. Its series go with it.
DELETE FROM calc.projection_runs WHERE run_id = $1 AND adjustments_version < $2
