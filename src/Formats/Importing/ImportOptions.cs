namespace Aggregator.Formats.Importing;

public sealed record ImportOptions
{
    public ReadOptions Reading { get; init; } = new();

    /// <summary>The user's own choices, each as <c>FIELD=HEADER</c>. They win over what would be recognised.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>The unit of the energies or the prices, such as <c>Wh</c> or <c>ct/kWh</c>.</summary>
    public string? Unit { get; init; }

    /// <summary>The price area to take from a file that has several.</summary>
    public string? Zone { get; init; }

    /// <summary>The power of sessions for which the file gives none.</summary>
    public double? MaxPowerKw { get; init; }

    public Unit? UnitOf(Quantity quantity)
    {
        if (Unit is null)
        {
            return null;
        }

        var examples = quantity == Quantity.Price ? "EUR/MWh, EUR/kWh or ct/kWh" : "Wh or kWh";
        return Units.Find(Unit, quantity)
            ?? throw new BadInputException($"--unit: {FileFault.Quote(Unit)} is not known. Give {examples}.");
    }
}
