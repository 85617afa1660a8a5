-- A history page gives its predictor_id's number of runs. Counting them would take longer with every night, so
-- triggers keep the number, also when an operator deletes rows by hand.
CREATE TABLE calc.run_counts (predictor_id bigint PRIMARY KEY, runs bigint NOT NULL);

CREATE FUNCTION calc.count_runs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    DELETE FROM calc.run_counts;
  END IF;
  IF TG_OP IN ('INSERT', 'UPDATE') THEN
    INSERT INTO calc.run_counts AS counts
    SELECT predictor_id, count(*) FROM added WHERE predictor_id IS NOT NULL GROUP BY predictor_id
    ON CONFLICT (predictor_id) DO UPDATE SET runs = counts.runs + excluded.runs;
  END IF;
  IF TG_OP IN ('DELETE', 'UPDATE') THEN
    INSERT INTO calc.run_counts AS counts
    SELECT predictor_id, -count(*) FROM removed WHERE predictor_id IS NOT NULL GROUP BY predictor_id
    ON CONFLICT (predictor_id) DO UPDATE SET runs = counts.runs + excluded.runs;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER count_inserted AFTER INSERT ON calc.runs
  REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION calc.count_runs();
CREATE TRIGGER count_updated AFTER UPDATE ON calc.runs
  REFERENCING NEW TABLE AS added OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION calc.count_runs();
CREATE TRIGGER count_deleted AFTER DELETE ON calc.runs
  REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION calc.count_runs();
CREATE TRIGGER count_truncated AFTER TRUNCATE ON calc.runs
  FOR EACH STATEMENT EXECUTE FUNCTION calc.count_runs();
