namespace Aggregator.Dispatch;

/// <summary>Lowerings go first, because they end overloads and free the capacity that raises need.</summary>
public enum SetpointChange
{
    Lowering,
    Raising,
    Routine,
}

/// <summary>A session's place in the order of dispatch: by the kind of change, then by when it takes effect.</summary>
public readonly record struct Urgency(SetpointChange Change, DateTimeOffset From) : IComparable<Urgency>
{
    public static bool operator <(Urgency left, Urgency right) => left.CompareTo(right) < 0;

    public static bool operator >(Urgency left, Urgency right) => left.CompareTo(right) > 0;

    public static bool operator <=(Urgency left, Urgency right) => left.CompareTo(right) <= 0;

    public static bool operator >=(Urgency left, Urgency right) => left.CompareTo(right) >= 0;

    public int CompareTo(Urgency other) => (Change, From).CompareTo((other.Change, other.From));
}
