using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

/// <summary>A charger's call that was answered in place of its back office, which has yet to take it.</summary>
public sealed class KeptCallRow
{
    /// <summary>Rises in the order in which the calls came.</summary>
    public long Id { get; init; }

    public required string ChargerId { get; init; }

    public required string Subprotocol { get; init; }

    public required string Action { get; init; }

    public required string Payload { get; init; }

    /// <summary>For an OCPP 1.6 start, the transaction id that the charger was given.</summary>
    public int? ProvisionalId { get; init; }

    /// <summary>How often the back office has refused it.</summary>
    public int Refusals { get; set; }

    /// <summary>It holds up no later call, and is offered again on the next connection.</summary>
    public bool IsSetAside { get; set; }
}

/// <summary>An OCPP 1.6 transaction that a charger knows by our id, and its back office by its own.</summary>
public sealed class ProvisionalIdRow
{
    public required string ChargerId { get; init; }

    public int ProvisionalId { get; init; }

    /// <summary>Null until the back office has answered the start.</summary>
    public int? BackOfficeId { get; set; }

    public DateTimeOffset GivenAt { get; init; }
}

internal sealed class RelayTables : IEntityTypeConfiguration<KeptCallRow>, IEntityTypeConfiguration<ProvisionalIdRow>
{
    public void Configure(EntityTypeBuilder<KeptCallRow> builder) =>
        builder.ToTable("ocpp_kept_calls").HasIndex(call => new { call.ChargerId, call.Id });

    public void Configure(EntityTypeBuilder<ProvisionalIdRow> builder) =>
        builder.ToTable("ocpp_provisional_ids").HasKey(id => new { id.ChargerId, id.ProvisionalId });
}
