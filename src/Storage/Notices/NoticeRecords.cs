using Aggregator.Contracts;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage.Notices;

/// <summary>An alert. Adding one in any transaction is enough: it is published from here, at least once.</summary>
internal sealed record AlertRecord(string Kind, DateTimeOffset RaisedAt, string Detail, string? FeederId = null, string? SessionId = null)
{
    public long Id { get; init; }

    public bool IsPublished { get; init; }

    public AlertRaised ToMessage() => new() { Kind = Kind, RaisedAt = RaisedAt, Detail = Detail, FeederId = FeederId, SessionId = SessionId };
}

/// <summary>A message that was not applied. Like an alert, it is published from here.</summary>
internal sealed record RejectionRecord(string Name, DateTimeOffset RejectedAt, IReadOnlyList<FieldError> Errors, string Body)
{
    public long Id { get; init; }

    public bool IsPublished { get; init; }

    public MessageRejected ToMessage() => new() { Name = Name, Errors = Errors, Body = Body };
}

internal sealed class NoticeTables : IEntityTypeConfiguration<AlertRecord>, IEntityTypeConfiguration<RejectionRecord>
{
    public void Configure(EntityTypeBuilder<AlertRecord> builder)
    {
        builder.ToTable("alerts").HasIndex(alert => alert.IsPublished).HasFilter("NOT is_published");
        builder.HasIndex(alert => alert.RaisedAt);
    }

    public void Configure(EntityTypeBuilder<RejectionRecord> builder)
    {
        builder.ToTable("rejections").HasIndex(rejection => rejection.IsPublished).HasFilter("NOT is_published");
        builder.HasIndex(rejection => rejection.RejectedAt);
        builder.Property(rejection => rejection.Errors).HasJsonConversion();
    }
}
