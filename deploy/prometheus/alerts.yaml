# For a scrape job named `aggregator` that covers every process. docs/operations.md says what to do about each alert.
groups:
  - name: aggregator
    rules:
      - alert: FeederMayBeOverloaded
        expr: sum(aggregator_feeders_overbooked) > 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The chargers below {{ $value }} feeders may draw more than the headroom."}

      - alert: NoPlanner
        expr: absent(aggregator_sessions_active)
        for: 1m
        labels: {severity: critical}
        annotations: {summary: No process has the aggregation role.}

      - alert: NoDispatcher
        expr: absent(aggregator_setpoints_unconfirmed)
        for: 1m
        labels: {severity: critical}
        annotations: {summary: No process has the dispatch role.}

      - alert: ProcessDown
        expr: up{job="aggregator"} == 0
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} does not answer."}

      - alert: SetpointsAreSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(aggregator_event_to_setpoint_delay_seconds_bucket[5m]))) > 5
        for: 10m
        labels: {severity: warning}
        annotations: {summary: One setpoint in a hundred takes more than 5 s from the event that caused it.}

      - alert: ManyChargersUnresponsive
        expr: sum(aggregator_chargers_unresponsive) > 0.05 * sum(aggregator_sessions_active)
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $value }} chargers are silent or refuse their setpoints."}

      - alert: ManyDriversShort
        expr: sum(aggregator_sessions_short) > 0.05 * sum(aggregator_sessions_active)
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "{{ $value }} cars will leave with less energy than their drivers need."}

      - alert: MessagesRejected
        expr: sum by (name) (increase(aggregator_rejections_total[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: "Some {{ $labels.name }} messages were rejected."}
