# promtool test rules alerts.test.yaml
rule_files: [alerts.yaml]
tests:
  - name: a limit cut that the chargers follow within a minute wakes nobody, and one that they do not follow does
    interval: 1m
    input_series:
      - {series: 'aggregator_feeders_overbooked{instance="a"}', values: 0 2 0 0 1 1 1}
    alert_rule_test:
      - {alertname: FeederMayBeOverloaded, eval_time: 2m, exp_alerts: []}
      - alertname: FeederMayBeOverloaded
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: The chargers below 1 feeders may draw more than the headroom.}

  - name: one planner may go while another remains
    interval: 1m
    input_series:
      - {series: 'aggregator_sessions_active{instance="a"}', values: 9 stale}
      - {series: 'aggregator_sessions_active{instance="b"}', values: 0 9 9 9 stale}
    alert_rule_test:
      - {alertname: NoPlanner, eval_time: 3m, exp_alerts: []}
      - alertname: NoPlanner
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No process has the aggregation role.}

  - name: a single rejection is noticed, and forgotten later
    interval: 1m
    input_series:
      - {series: 'aggregator_rejections_total{name="session-started"}', values: 0 0 1x30}
    alert_rule_test:
      - alertname: MessagesRejected
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, name: session-started}
            exp_annotations: {summary: Some session-started messages were rejected.}
      - {alertname: MessagesRejected, eval_time: 25m, exp_alerts: []}
