namespace Aggregator.Formats;

/// <summary>Input that its user has to fix. It carries every fault that was found, not only the first.</summary>
public sealed class BadInputException : Exception
{
    public BadInputException(string problem)
        : this([new FileFault(null, problem)]) { }

    public BadInputException(IEnumerable<FileFault> faults) => Faults = [.. faults];

    public IReadOnlyList<FileFault> Faults { get; }

    public override string Message => string.Join(Environment.NewLine, Faults);

    public static void ThrowIfAny(IEnumerable<FileFault> faults)
    {
        var exception = new BadInputException(faults);
        if (exception.Faults.Count > 0)
        {
            throw exception;
        }
    }
}
