using System.Buffers;
using System.Globalization;
using System.Text.Unicode;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Checks the values of one object's fields. An absent value passes, unless the check says otherwise.
/// </summary>
public readonly struct FieldChecks(string path, FieldErrors errors)
{
    public FieldChecks Item(string field, int index) => new(FieldErrors.Join(path, $"{field}[{index}]"), errors);

    public void Fail(string field, string reason) => errors.Add(FieldErrors.Join(path, field), reason);

    public void Id(string field, string? id)
    {
        if (string.IsNullOrWhiteSpace(id))
        {
            Fail(field, "must not be empty");
        }
        else if (id.Any(char.IsControl))
        {
            Fail(field, "must not hold control characters");
        }
        else if (!FitsAsUtf8(id))
        {
            Fail(field, $"must be text of at most {StatedLimits.IdBytes} bytes in UTF-8");
        }
    }

    /// <summary>An empty id counts as absent, as it does in a spreadsheet's cell.</summary>
    public void OptionalId(string field, string? id)
    {
        if (!string.IsNullOrEmpty(id))
        {
            Id(field, id);
        }
    }

    public void Between(string field, double? value, double least, double most)
    {
        if (value is { } number && !(number >= least && number <= most))
        {
            Fail(field, string.Create(CultureInfo.InvariantCulture, $"must be from {least} to {most}, not {number}"));
        }
    }

    public void Time(string field, DateTimeOffset? time)
    {
        if (time < StatedLimits.EarliestTime || time > StatedLimits.LatestTime)
        {
            Fail(
                field,
                $"must lie between the years {StatedLimits.EarliestTime.Year} and {StatedLimits.LatestTime.Year}"
            );
        }
    }

    /// <summary>Blames a field for how it stands to another, unless that other is itself at fault.</summary>
    public void Against(string field, bool isWrong, string reason, string other)
    {
        if (isWrong && !errors.Has(FieldErrors.Join(path, other)))
        {
            Fail(field, $"{reason} {other}");
        }
    }

    private static bool FitsAsUtf8(string id)
    {
        Span<byte> bytes = stackalloc byte[StatedLimits.IdBytes];
        return Utf8.FromUtf16(id, bytes, out _, out _, replaceInvalidSequences: false) == OperationStatus.Done;
    }
}
