using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

/// <summary>The latest bid of one zone and kind.</summary>
/// <param name="Json">The message, as it goes out.</param>
public sealed record BidRow(
    string Zone,
    string Kind,
    long Revision,
    DateOnly? DeliveryDay,
    DateTimeOffset BuiltAt,
    string Json
)
{
    /// <summary>Set once the broker has confirmed it. Until then, whoever holds the zone sends it again.</summary>
    public bool IsPublished { get; init; }

    public static BidRow Of(BidPublished bid, DateTimeOffset builtAt) =>
        new(
            bid.Zone,
            bid.Kind,
            bid.Revision,
            bid.DeliveryDay,
            builtAt,
            JsonSerializer.Serialize(bid, WireJson.Options)
        );

    public BidPublished ToMessage() =>
        JsonSerializer.Deserialize<BidPublished>(Json, WireJson.Options)
        ?? throw new InvalidDataException("A stored bid is null.");
}

internal sealed class BidTable : IEntityTypeConfiguration<BidRow>
{
    public void Configure(EntityTypeBuilder<BidRow> builder) =>
        builder.ToTable("bids").HasKey(bid => new { bid.Zone, bid.Kind });
}
