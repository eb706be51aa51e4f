using System.Text.Json;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

internal static class JsonColumns
{
    /// <summary>Keeps a list that is only ever read and replaced whole in one column of text.</summary>
    public static PropertyBuilder<IReadOnlyList<T>> HasJsonConversion<T>(
        this PropertyBuilder<IReadOnlyList<T>> property
    ) =>
        property.HasConversion(
            items => JsonSerializer.Serialize(items, WireJson.Options),
            json => JsonSerializer.Deserialize<T[]>(json, WireJson.Options) ?? Array.Empty<T>(),
            new ValueComparer<IReadOnlyList<T>>(
                (left, right) => left != null && right != null && left.SequenceEqual(right),
                items => items.Count,
                items => items
            )
        );
}
