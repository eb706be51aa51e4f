namespace Aggregator.Gateways.Polling;

internal static class PriceAlerts
{
    public const string Unavailable = "prices-unavailable";
}
