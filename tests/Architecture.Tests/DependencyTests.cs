using System.Text.RegularExpressions;

namespace Aggregator.Architecture.Tests;

/// <summary>Which libraries, and which parts of the outside world, each project keeps away from.</summary>
public sealed class DependencyTests
{
    private static readonly Dictionary<string, Dependency> Dependencies = new()
    {
        ["a database"] = new(
            @"^(Microsoft\.EntityFrameworkCore|Microsoft\.Data|Npgsql)\.|^System\.Data\.Common\.Db(Connection|Command)",
            "Storage"
        ),
        ["ASP.NET"] = new(@"^Microsoft\.AspNetCore\.", "Api"),
        ["files"] = new(@"^System\.IO\.(File|Directory|StreamReader|StreamWriter)", "Formats"),
        ["the console"] = new(@"^System\.Console$", "Host"),
        ["the network"] = new(@"^System\.Net\.", "Gateways"),
        ["a clock"] = new(
            @"^System\.(TimeProvider|Diagnostics\.Stopwatch|Threading\.(Periodic)?Timer)$|^NodaTime\.(I|System)Clock$"
                + @"|^System\.(DateTime|DateTimeOffset|Environment)::get_(Now|UtcNow|Today|TickCount)"
                + @"|^System\.Threading\.(Tasks\.Task::Delay|Thread::Sleep)",
            "Storage"
        ),
        ["planning"] = new(@"^Aggregator\.(Planning|Market)\.", "Aggregation"),
        ["the bus"] = new(@"^(MassTransit|RabbitMQ)\.", "Messaging"),
    };

    public static TheoryData<string> DependencyNames => [.. Dependencies.Keys];

    public static MatrixTheoryData<string, string> PureLogic =>
        new(
            ["Flexibility", "Domain", "Planning", "Market"],
            ["a database", "ASP.NET", "files", "the console", "the network", "a clock"]
        );

    [Theory]
    [MemberData(nameof(PureLogic))]
    [InlineData("Storage", "planning")]
    [InlineData("Storage", "ASP.NET")]
    [InlineData("Api", "a database")]
    [InlineData("Host", "a database")]
    [InlineData("Formats", "planning")]
    [InlineData("Formats", "a database")]
    public void A_project_does_without(string project, string dependency) => Assert.Empty(UsesOf(project, dependency));

    [Fact]
    public void Only_messaging_knows_the_bus()
    {
        var others = Project.All.Select(project => project.Name).Except(["Messaging", "Contracts"]);

        Assert.All(others, project => Assert.Empty(UsesOf(project, "the bus")));
    }

    [Fact]
    public void Contracts_use_no_more_of_the_bus_than_attributes() =>
        Assert.All(UsesOf("Contracts", "the bus"), use => Assert.Matches(@"^MassTransit\.\w+Attribute($|::)", use));

    /// <summary>A pattern that matched nothing would pass every test above.</summary>
    [Theory]
    [MemberData(nameof(DependencyNames))]
    public void A_dependency_is_found_where_it_belongs(string dependency) =>
        Assert.NotEmpty(UsesOf(Dependencies[dependency].KnownUser, dependency));

    private static IEnumerable<string> UsesOf(string project, string dependency) =>
        Project.Named(project).Uses.Where(use => Regex.IsMatch(use, Dependencies[dependency].Pattern));

    private sealed record Dependency(string Pattern, string KnownUser);
}
