# From the repository's root: docker build --file deploy/Dockerfile --tag aggregator:1.0.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Host -c Release -o /app && mkdir /data

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /data /var/lib/aggregator
# The base image's unprivileged user, by number so that Kubernetes can tell that it is not root.
USER 1654
WORKDIR /var/lib/aggregator
EXPOSE 8080
ENTRYPOINT ["/app/aggregator"]
CMD ["serve", "--urls", "http://+:8080"]
