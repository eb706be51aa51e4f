using Aggregator.Contracts;

namespace Aggregator.Domain;

/// <summary>The way in for messages that are made inside the service, such as by a gateway.</summary>
public interface IInbox
{
    /// <summary>
    /// Validates the messages and stores all of them or none. A refusal is kept and announced as a rejection.
    /// </summary>
    /// <param name="chargerId">Where set, the messages may touch only this charger's sessions.</param>
    /// <returns>No errors once the messages are stored durably.</returns>
    /// <exception cref="StorageUnavailableException">The database is away. Submitting again is always safe.</exception>
    Task<IReadOnlyList<FieldError>> SubmitAsync(
        IReadOnlyList<InboundMessage> messages,
        string? chargerId,
        CancellationToken cancellation
    );
}

public sealed class StorageUnavailableException(Exception cause) : Exception("The database is not available.", cause);
