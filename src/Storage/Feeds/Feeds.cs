using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

/// <summary>The counter of one stream of changes.</summary>
public sealed record FeedRow(string Name, long Revision);

/// <summary>
/// A writer raises a feed's revision first, so holds the row's lock until it commits, and stamps what it changes.
/// Revisions therefore become visible in order, which a sequence would not promise, and a reader that asks for those
/// after its last misses nothing.
/// </summary>
public static class Feeds
{
    public const string Input = "input";
    public const string Plans = "plans";
    public const string Deliveries = "deliveries";

    /// <summary>
    /// The revision for the context's open transaction. Other writers of the feed wait until that ends.
    /// </summary>
    public static async Task<long> RaiseRevisionAsync(this AggregatorDb db, string feed, CancellationToken cancellation)
    {
        FormattableString raise =
            $"""UPDATE feeds SET revision = revision + 1 WHERE name = {feed} RETURNING revision AS "Value" """;
        var raised = await db.Database.SqlQuery<long>(raise).ToListAsync(cancellation);
        return raised.Single();
    }

    /// <summary>Maps and indexes the column by which readers find a feed's changed rows.</summary>
    public static void HasFeedRevision<TRow>(
        this EntityTypeBuilder<TRow> builder,
        Expression<Func<TRow, long>> revision
    )
        where TRow : class
    {
        var property = builder.Property(revision).HasColumnName("revision");
        builder.HasIndex(property.Metadata.Name);
    }

    public static Task<long> ReadRevisionAsync(this AggregatorDb db, string feed, CancellationToken cancellation) =>
        db.Set<FeedRow>().Where(row => row.Name == feed).Select(row => row.Revision).SingleAsync(cancellation);
}

internal sealed class FeedTable : IEntityTypeConfiguration<FeedRow>
{
    public void Configure(EntityTypeBuilder<FeedRow> builder)
    {
        builder.ToTable("feeds").HasKey(feed => feed.Name);
        builder.HasData(new FeedRow(Feeds.Input, 0), new FeedRow(Feeds.Plans, 0), new FeedRow(Feeds.Deliveries, 0));
    }
}
