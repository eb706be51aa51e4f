using System.Text.Json.Nodes;

namespace Aggregator.Architecture.Tests;

/// <summary>How the projects stand to each other, as docs/architecture.md draws it.</summary>
public sealed class LayoutTests
{
    private static readonly string[] Workers = ["Ingest", "Aggregation", "Dispatch", "Gateways"];

    /// <summary>What each project may reference. It may also reference whatever those may.</summary>
    private static readonly Dictionary<string, string[]> Allowed = new()
    {
        ["Contracts"] = [],
        ["Flexibility"] = [],
        ["Domain"] = ["Contracts", "Flexibility"],
        ["Planning"] = ["Domain"],
        ["Market"] = ["Planning"],
        ["Formats"] = ["Domain"],
        ["Storage"] = ["Domain"],
        ["Ingest"] = ["Storage"],
        ["Aggregation"] = ["Market", "Storage"],
        ["Dispatch"] = ["Storage"],
        ["Gateways"] = ["Formats", "Storage"],
        ["Messaging"] = ["Ingest"],
        ["Api"] = ["Aggregation", "Formats", "Ingest"],
        ["Studies"] = ["Aggregation", "Dispatch", "Formats", "Ingest"],
        ["Host"] = ["Api", "Gateways", "Messaging", "Studies"],
    };

    [Fact]
    public void Every_project_has_its_place() =>
        Assert.Equal(Allowed.Keys.Order(), Project.All.Select(project => project.Name).Order());

    [Fact]
    public void A_project_references_only_those_below_it() =>
        Assert.Empty(
            from project in Project.All
            from reference in project.References.Except(Below(project.Name, name => Allowed[name]))
            select $"{project.Name} references {reference}"
        );

    [Fact]
    public void No_worker_reaches_another() =>
        Assert.Empty(
            from worker in Workers
            from other in Below(worker, name => Project.Named(name).References).Intersect(Workers)
            select $"{worker} reaches {other}"
        );

    [Fact]
    public void The_program_reaches_every_project() =>
        Assert.Equal(["Host"], Allowed.Keys.Except(Below("Host", name => Project.Named(name).References)));

    [Fact]
    public void Internals_are_open_to_a_projects_own_tests_alone()
    {
        Assert.Contains("Aggregator.Planning.Tests", Project.Named("Planning").Friends);
        Assert.Empty(
            from project in Project.All
            from friend in project.Friends.Except([$"Aggregator.{project.Name}.Tests"])
            select $"{project.Name} is open to {friend}"
        );
    }

    [Fact]
    public void No_type_name_stands_twice()
    {
        var projectsOf = Project
            .All.SelectMany(project => project.Types, (project, type) => (Type: type, Project: project.Name))
            .ToLookup(entry => entry.Type, entry => entry.Project);

        Assert.Equal(["Flexibility"], projectsOf["Power"]);
        Assert.Empty(
            projectsOf.Where(type => type.Count() > 1).Select(type => $"{type.Key}: {string.Join(", ", type)}")
        );
    }

    [Fact]
    public void The_program_ships_nothing_from_the_tests_such_as_the_fault_simulation()
    {
        var manifest = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "aggregator.deps.json")));
        var projects = manifest["libraries"]
            .AsObject()
            .Where(library => (string)library.Value["type"] == "project")
            .Select(library => library.Key.Split('/')[0]);
        var libraries = Project
            .All.Where(project => project.Name != "Host")
            .Select(project => $"Aggregator.{project.Name}");

        Assert.Equal(["aggregator"], projects.Except(libraries));
    }

    private static IEnumerable<string> Below(string project, Func<string, string[]> references) =>
        references(project).SelectMany(reference => Below(reference, references).Append(reference));
}
