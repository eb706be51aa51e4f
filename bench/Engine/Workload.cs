using System.Globalization;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Generation;

namespace Aggregator.Bench;

/// <summary>What a benchmark plans: a scenario folder, or a generated day given by its number of cars.</summary>
internal static class Workload
{
    public const string Help = "Scenario folders, or numbers of cars for a generated day.";

    public static PlanInput Read(string name) =>
        int.TryParse(name, CultureInfo.InvariantCulture, out var cars) && !Directory.Exists(name)
            ? GeneratedDay.Create(new() { Sessions = cars })
            : ScenarioFolder.Read(name);
}
