using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>Which of two values stamped with the same time is the safer, and so wins.</summary>
internal enum Tie
{
    Lower = -1,
    Higher = 1,
}

/// <summary>One line of <see cref="SessionFields"/>.</summary>
internal abstract class SessionField
{
    /// <summary>Null if that type of message does not have the field.</summary>
    public abstract Binding? BindTo(Type message);

    /// <summary>
    /// What to do for the field in one type of message. Reading writes to the message and merging to the record,
    /// although both are otherwise immutable, so nobody else may hold them yet.
    /// </summary>
    public sealed record Binding(
        Action<InboundMessage, JsonFields> Read,
        Action<InboundMessage, FieldChecks> Check,
        Action<InboundMessage, SessionRecord, DateTimeOffset> Merge
    );
}

/// <summary>
/// Links a message's property to the record's. Both are found by name once, and compiled to delegates.
/// </summary>
/// <param name="name">As in JSON.</param>
/// <param name="stored">The record's property. Its time is the property of the same name with <c>At</c> added.</param>
internal sealed class SessionField<TStated, TStored>(
    string name,
    Expression<Func<SessionRecord, TStored>> stored,
    Tie tie
) : SessionField
{
    private readonly Accessor<TStored> _value = new(RecordProperty(stored, ""));
    private readonly Accessor<DateTimeOffset?> _time = new(RecordProperty(stored, "At"));

    public required Func<JsonFields, TStated> Read { get; init; }

    public Action<FieldChecks, TStated>? Check { get; init; }

    public required Func<TStated, TStored> ToStored { get; init; }

    public IComparer<TStored> Order { get; init; } = Comparer<TStored>.Default;

    public override Binding? BindTo(Type message)
    {
        var property = message.GetProperty(name, BindingFlags.Public | BindingFlags.Instance | BindingFlags.IgnoreCase);
        if (property is null)
        {
            return null;
        }

        // A required field was read when its message was made.
        var isRequired = property.IsDefined(typeof(RequiredMemberAttribute));
        var stated = new Accessor<TStated>(property);
        return new(
            Read: isRequired ? (_, _) => { } : (target, json) => stated.Set(target, Read(json)),
            Check: (source, check) => Check?.Invoke(check, stated.Get(source)),
            Merge: (source, record, at) => Merge(record, ToStored(stated.Get(source)), at)
        );
    }

    private static PropertyInfo RecordProperty(LambdaExpression stored, string suffix)
    {
        var propertyName = ((MemberExpression)stored.Body).Member.Name + suffix;
        return typeof(SessionRecord).GetProperty(propertyName)
            ?? throw new ArgumentException($"{nameof(SessionRecord)} has no property {propertyName}.", nameof(stored));
    }

    private void Merge(SessionRecord record, TStored offered, DateTimeOffset at)
    {
        if (offered is null)
        {
            return;
        }

        var held = _value.Get(record);
        var heldAt = _time.Get(record);
        if (held is null || at > heldAt || (at == heldAt && Math.Sign(Order.Compare(offered, held)) == (int)tie))
        {
            _value.Set(record, offered);
            _time.Set(record, at);
        }
    }

    private sealed class Accessor<T>
    {
        public Accessor(PropertyInfo property)
        {
            var owner = Expression.Parameter(typeof(object));
            var value = Expression.Parameter(typeof(T));
            var member = Expression.Property(Expression.Convert(owner, property.DeclaringType!), property);
            var assignment = Expression.Assign(member, Expression.Convert(value, property.PropertyType));
            Get = Expression.Lambda<Func<object, T>>(Expression.Convert(member, typeof(T)), owner).Compile();
            Set = Expression.Lambda<Action<object, T>>(assignment, owner, value).Compile();
        }

        public Func<object, T> Get { get; }

        public Action<object, T> Set { get; }
    }
}
