namespace Aggregator.Storage;

/// <summary>Decides who may connect as a charger.</summary>
public interface IChargerAccess
{
    /// <summary>
    /// True for a key that was made for this charger, and for anyone while the service is on loopback without keys.
    /// </summary>
    /// <param name="password">
    /// The bytes after the first colon of Basic authentication; empty if there were none.
    /// </param>
    Task<bool> AllowsAsync(string chargerId, ReadOnlyMemory<byte> password, CancellationToken cancellation);
}
