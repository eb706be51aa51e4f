namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>How much may be changed on a charger, besides our own profiles.</summary>
internal enum Preparation
{
    None,

    /// <summary>Another back office uses the charger too. Readings are added, and nothing is taken away.</summary>
    AddOnly,

    /// <summary>Foreign profiles are cleared, and measurands that we do not need may give way to those we do.</summary>
    Full,
}
