-- $3 is a JSON array of the run $1's series, with $2 others before them.
INSERT INTO calc.projection_series (
  run_id, position, series, title, area, code, level, parent, source, base_year_jobs, two_year_jobs, ten_year_jobs,
  flags, review_rank, forecast, unreconciled, lower_80, upper_80, lower_95, upper_95
)
SELECT $1, $2::integer + page.position, series.name, series.title, series.area, series.code, series.level,
  series.parent, series.source, series.base_year_jobs, series.two_year_jobs, series.ten_year_jobs,
  ARRAY(SELECT flag ->> 'code' FROM jsonb_array_elements(series.flags) AS flag), series.review_rank,
  series.forecast, series.unreconciled, bands.lower_80, bands.upper_80, bands.lower_95, bands.upper_95
FROM jsonb_array_elements($3) WITH ORDINALITY AS page (item, position),
  jsonb_to_record(page.item) AS series (
    name text, title text, area text, code text, level integer, parent text, source text, base_year_jobs numeric,
    two_year_jobs numeric, ten_year_jobs numeric, flags jsonb, review_rank integer, forecast numeric[],
    unreconciled numeric[], intervals jsonb),
  jsonb_to_record(series.intervals) AS bands (
    lower_80 numeric[], upper_80 numeric[], lower_95 numeric[], upper_95 numeric[])
