# One deployment for each role. PostgreSQL, RabbitMQ and the secret `aggregator` are yours to provide: see docs/deployment.md.
# It is a single list so that the deployments can share what they have in common.
apiVersion: v1
kind: List
items:
  - apiVersion: apps/v1
    kind: Deployment
    metadata: {name: aggregator-ingest}
    spec:
      replicas: 2
      selector:
        matchLabels: &ingest {app.kubernetes.io/name: aggregator, app.kubernetes.io/component: ingest}
      template:
        metadata: {labels: *ingest}
        spec: &pod
          automountServiceAccountToken: false
          # Kubernetes would add AGGREGATOR_API_* variables, and the service reads all with that prefix as settings.
          enableServiceLinks: false
          terminationGracePeriodSeconds: 35
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          volumes: [{name: tmp, emptyDir: {}}]
          containers:
            - &container
              name: aggregator
              image: aggregator:1.0.0
              args: [serve, --urls, "http://+:8080", --roles, ingest]
              resources: {requests: {cpu: 250m, memory: 256Mi}, limits: {memory: 1Gi}}
              envFrom: [{secretRef: {name: aggregator}}]
              ports: [{name: http, containerPort: 8080}]
              # An outage of a server that its role needs makes a process unready. A restart would not fix it.
              readinessProbe: {httpGet: {path: /health/ready, port: http}, timeoutSeconds: 5}
              livenessProbe: {httpGet: {path: /health/live, port: http}, timeoutSeconds: 5, failureThreshold: 6}
              startupProbe: {httpGet: {path: /health/live, port: http}, periodSeconds: 5, failureThreshold: 120}
              volumeMounts: [{name: tmp, mountPath: /tmp}]
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: {drop: [ALL]}

  - apiVersion: apps/v1
    kind: Deployment
    metadata: {name: aggregator-aggregation}
    spec:
      replicas: 2
      selector:
        matchLabels: &aggregation {app.kubernetes.io/name: aggregator, app.kubernetes.io/component: aggregation}
      template:
        metadata: {labels: *aggregation}
        spec:
          <<: *pod
          containers:
            - <<: *container
              args: [serve, --urls, "http://+:8080", --roles, aggregation]
              resources: {requests: {cpu: "1", memory: 1Gi}, limits: {memory: 2Gi}}

  - apiVersion: apps/v1
    kind: Deployment
    metadata: {name: aggregator-dispatch}
    spec:
      replicas: 2
      selector:
        matchLabels: &dispatch {app.kubernetes.io/name: aggregator, app.kubernetes.io/component: dispatch}
      template:
        metadata: {labels: *dispatch}
        spec:
          <<: *pod
          containers:
            - <<: *container
              args: [serve, --urls, "http://+:8080", --roles, dispatch]
              resources: {requests: {cpu: 500m, memory: 512Mi}, limits: {memory: 2Gi}}

  - apiVersion: apps/v1
    kind: Deployment
    metadata: {name: aggregator-api}
    spec:
      replicas: 2
      selector:
        matchLabels: &api {app.kubernetes.io/name: aggregator, app.kubernetes.io/component: api}
      template:
        metadata: {labels: *api}
        spec:
          <<: *pod
          containers:
            - <<: *container
              args: [serve, --urls, "http://+:8080", --roles, api]
              resources: {requests: {cpu: 250m, memory: 512Mi}, limits: {memory: 2Gi}}

  - apiVersion: apps/v1
    kind: Deployment
    metadata: {name: aggregator-ocpp}
    spec:
      replicas: 2
      selector:
        matchLabels: &ocpp {app.kubernetes.io/name: aggregator, app.kubernetes.io/component: ocpp}
      template:
        metadata: {labels: *ocpp}
        spec:
          <<: *pod
          containers:
            - <<: *container
              args: [serve, --urls, "http://+:8080", --roles, ocpp]
              resources: {requests: {cpu: 250m, memory: 512Mi}, limits: {memory: 2Gi}}

  - apiVersion: v1
    kind: Service
    metadata: {name: aggregator-api}
    spec:
      selector: *api
      ports: [{name: http, port: 80, targetPort: http}]

  - apiVersion: v1
    kind: Service
    metadata: {name: aggregator-ocpp}
    spec:
      selector: *ocpp
      ports: [{name: http, port: 80, targetPort: http}]
