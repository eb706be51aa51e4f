using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Aggregator.Product.Tests;

/// <summary>The lists in the manual are those of the code.</summary>
public sealed partial class ManualTests(Evening evening)
{
    [Fact]
    public async Task The_manual_names_every_route()
    {
        var paths = (await (await evening.ApiAsync()).GetAsync("/openapi/v1.json"))["paths"]
            .AsObject()
            .Select(path => path.Key);

        var manual = Checkout.Read("docs/http.md");

        Assert.All(paths.Where(path => !path.StartsWith("/v1/messages/", StringComparison.Ordinal)), path =>
            Assert.Contains($" {path}`", manual, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_alert_rules_and_the_manual_name_the_metrics_that_exist()
    {
        using var response = await (await evening.ApiAsync()).SendAsync("/metrics");
        var exported = Metrics(await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));

        Assert.ProperSubset(exported, Metrics(Checkout.Read("deploy/prometheus/alerts.yaml")));
        Assert.Subset(Metrics(Checkout.Read("docs/operations.md")), exported);
    }

    [Fact]
    public void The_notices_name_every_package_that_ships_and_no_other()
    {
        var shipped = JsonNode
            .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "aggregator.deps.json")))["libraries"]
            .AsObject()
            .Where(library => (string)library.Value["type"] == "package")
            .Select(library => library.Key.Split('/')[0])
            .ToList();

        var families = PackageName()
            .Matches(Checkout.Read("THIRD-PARTY-NOTICES.md"))
            .Select(match => match.Groups[1].Value)
            .ToList();

        Assert.DoesNotContain(shipped, package => !families.Any(family => IsOf(package, family)));
        Assert.DoesNotContain(families, family => !shipped.Any(package => IsOf(package, family)));

        static bool IsOf(string package, string family) =>
            $"{package}.".StartsWith($"{family}.", StringComparison.Ordinal);
    }

    private static HashSet<string> Metrics(string text) =>
        [.. MetricName().Matches(text).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(@"\b(aggregator_\w+?)(_bucket|_sum|_count)?\b")]
    private static partial Regex MetricName();

    [GeneratedRegex(@"`([A-Z][\w.]+)`")]
    private static partial Regex PackageName();
}
