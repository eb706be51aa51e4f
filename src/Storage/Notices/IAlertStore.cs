namespace Aggregator.Storage;

/// <summary>
/// What a gateway needs of <see cref="AlertStore"/>, so that a simulation can run it without a database.
/// </summary>
public interface IAlertStore
{
    Task RaiseAsync(string kind, string detail, string? feederId, string? sessionId, CancellationToken cancellation);
}
