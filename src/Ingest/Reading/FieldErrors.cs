using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Gathers what is wrong with a message or an array of them, keeping the first reason for each field.
/// </summary>
public sealed class FieldErrors
{
    public const string WholeMessage = "$";

    private readonly List<FieldError> _errors = [];

    public IReadOnlyList<FieldError> Errors => _errors;

    /// <summary>Whether further errors are left out.</summary>
    public bool IsFull => _errors.Count >= StatedLimits.ErrorsPerRejection;

    /// <summary>The path of a field of an object that is itself at a path; the top level's path is empty.</summary>
    public static string Join(string path, string field) => path.Length == 0 ? field : $"{path}.{field}";

    public void Add(string field, string reason)
    {
        // A field that could not be read holds a stand-in, of which nothing more should be said.
        if (!IsFull && !Has(field))
        {
            _errors.Add(new(field.Length == 0 ? WholeMessage : field, reason));
        }
    }

    public bool Has(string field) => _errors.Exists(error => Covers(error.Field, field));

    private static bool Covers(string outer, string field)
    {
        if (outer == WholeMessage || outer == field)
        {
            return true;
        }

        return field.StartsWith(outer, StringComparison.Ordinal) && field[outer.Length] == '.';
    }
}
