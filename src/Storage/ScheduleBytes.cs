using System.Buffers.Binary;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Aggregator.Storage;

/// <summary>
/// Stores a schedule as three little-endian 64-bit numbers a period: start and end in UTC ticks, and milliwatts.
/// </summary>
internal sealed class ScheduleBytes()
    : ValueConverter<Schedule, byte[]>(schedule => Pack(schedule), bytes => Unpack(bytes))
{
    private const int PeriodSize = 3 * sizeof(long);

    public static byte[] Pack(Schedule schedule)
    {
        var bytes = new byte[schedule.Periods.Length * PeriodSize];
        var rest = bytes.AsSpan();
        foreach (var period in schedule.Periods)
        {
            BinaryPrimitives.WriteInt64LittleEndian(rest, period.Start.UtcTicks);
            BinaryPrimitives.WriteInt64LittleEndian(rest[8..], period.End.UtcTicks);
            BinaryPrimitives.WriteInt64LittleEndian(rest[16..], period.Power.Milliwatts);
            rest = rest[PeriodSize..];
        }

        return bytes;
    }

    public static Schedule Unpack(byte[] bytes)
    {
        var periods = new PowerPeriod[bytes.Length / PeriodSize];
        for (var index = 0; index < periods.Length; index++)
        {
            var period = bytes.AsSpan(index * PeriodSize);
            periods[index] = new(
                new(BinaryPrimitives.ReadInt64LittleEndian(period), TimeSpan.Zero),
                new(BinaryPrimitives.ReadInt64LittleEndian(period[8..]), TimeSpan.Zero),
                new Power(BinaryPrimitives.ReadInt64LittleEndian(period[16..]))
            );
        }

        return Schedule.Of(periods);
    }
}
