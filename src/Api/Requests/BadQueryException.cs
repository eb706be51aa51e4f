namespace Aggregator.Api;

/// <summary>A query parameter that makes no sense. The caller gets a 400 that names it.</summary>
internal sealed class BadQueryException(string parameter, string reason) : Exception(reason)
{
    public string Parameter => parameter;
}
