namespace Aggregator.Domain;

/// <summary>An option or a setting makes no sense. The message is for the user, and the exit status is 2.</summary>
public sealed class UsageException(string message) : Exception(message);
