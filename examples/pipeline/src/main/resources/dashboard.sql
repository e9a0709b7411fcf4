-- A dashboard over the files of RequestLogs. Before it, run:
--
--   .read warehouse/duckdb.sql
--   CREATE VIEW requests AS FROM read_json('FOLDER/*/part-*');
--
-- Files whose names begin with a dot are not committed, and reading them would count rows twice.
-- Each result has the fields estimate, lower_bound, upper_bound and reliable.

SELECT 'requests' AS figure,
  estimate_count(array_agg(sampled(1, inclusion_probability, inclusion_key_hash))) AS result
FROM requests;

SELECT 'megabytes' AS figure,
  estimate_sum(array_agg(sampled(bytes / 1e6, inclusion_probability, inclusion_key_hash))) AS result
FROM requests;

-- All errors are kept, so only the divisor is uncertain. If a rule thins them, use estimate_mean.
SELECT 'error rate, %' AS figure, {
    'estimate': 100 * errors / n.estimate,
    'lower_bound': 100 * errors / n.upper_bound,
    'upper_bound': 100 * errors / n.lower_bound,
    'reliable': n.reliable AND all_kept} AS result
FROM (
  SELECT sum((status >= 500)::INT / inclusion_probability) AS errors,
    bool_and(status < 500 OR inclusion_probability = 1) AS all_kept,
    estimate_count(array_agg(sampled(1, inclusion_probability, inclusion_key_hash))) AS n
  FROM requests);

SELECT 'p99, ms' AS figure,
  estimate_quantile(array_agg(sampled(millis, inclusion_probability, inclusion_key_hash)), 0.99) AS result
FROM requests;

SELECT * FROM (
  SELECT endpoint AS figure,
    estimate_count(array_agg(sampled(1, inclusion_probability, inclusion_key_hash))) AS result
  FROM requests GROUP BY endpoint)
ORDER BY result.estimate DESC LIMIT 10;
