using System.Diagnostics.CodeAnalysis;

namespace Aggregator.Flexibility;

/// <summary>Whether a profile is in a set, with the proof either way.</summary>
public sealed class Membership
{
    internal Membership(Allocation split) => Split = split;

    internal Membership(Violation violation) => Violation = violation;

    /// <summary>Whether the cars can follow the profile.</summary>
    [MemberNotNullWhen(true, nameof(Split))]
    [MemberNotNullWhen(false, nameof(Violation))]
    public bool IsMember => Split is not null;

    /// <summary>If they can: schedules that add up to it.</summary>
    public Allocation? Split { get; }

    /// <summary>If they cannot: slots in which it asks for too much or too little.</summary>
    public Violation? Violation { get; }
}

/// <summary>A set of slots A in which a profile x breaks p(A) ≤ x(A) ≤ b(A).</summary>
public sealed class Violation
{
    internal Violation(int[] slots, Energy asked, Energy bound)
    {
        Slots = slots;
        Asked = asked;
        Bound = bound;
    }

    /// <summary>The slots A, in order.</summary>
    public IReadOnlyList<int> Slots { get; }

    /// <summary>x(A): the profile's energy in them.</summary>
    public Energy Asked { get; }

    /// <summary>b(A) if the profile asks for too much, else p(A).</summary>
    public Energy Bound { get; }

    /// <summary>Whether the profile asks for too much, rather than too little.</summary>
    public bool IsTooMuch => Asked > Bound;
}
