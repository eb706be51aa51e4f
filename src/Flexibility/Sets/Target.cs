namespace Aggregator.Flexibility;

/// <summary>
/// An energy for a range of slots together. A market trades whole periods, such as quarter hours, while a horizon may
/// cut them finer where a stay or a limit begins.
/// </summary>
/// <param name="FirstSlot">The first slot.</param>
/// <param name="EndSlot">The slot after the last.</param>
/// <param name="Energy">The energy of all cars in those slots.</param>
public readonly record struct Target(int FirstSlot, int EndSlot, Energy Energy);
