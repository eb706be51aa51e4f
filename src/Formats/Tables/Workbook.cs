using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Aggregator.Formats;

/// <summary>Reads the sheets of an Excel workbook as the text that its values would have in a tidy file.</summary>
internal static class Workbook
{
    public static bool IsOne(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<(string Name, CellGrid Grid)> Sheets(byte[] bytes, string file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<(string, CellGrid)> sheets = [];
            do
            {
                List<(int, IReadOnlyList<string>)> rows = [];
                while (reader.Read())
                {
                    var cells = Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader, column));
                    rows.Add((rows.Count + 1, [.. cells]));
                }

                // Numbers that were pasted as text may have either decimal mark, just as between tabs.
                sheets.Add((reader.Name, CellGrid.Of(rows, '\t')));
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The library passes on whatever its zip, XML and number parsers throw.
            var problem =
                $"this is no Excel workbook, or a damaged one ({FileFault.Printable(exception.Message.TrimEnd('.'))}). "
                + "Unpack a zip archive, and save any other spreadsheet as xlsx or CSV.";
            throw new BadInputException([new FileFault(file, problem)]);
        }
    }

    private static string Text(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            DateTime { Year: <= 1904 } timeOfDay => ToSecond(timeOfDay)
                .ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            DateTime time => ToSecond(time).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            TimeSpan span => $"{(long)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}",
            double number => Unambiguous(number.ToString(CultureInfo.InvariantCulture)),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // With a fourth decimal, a typed 1.234 cannot be taken for thousands.
    private static string Unambiguous(string number) => number is [.., '.', _, _, _] ? $"{number}0" : number;

    // A workbook keeps times as fractions of a day, so 10:00 may come back as 09:59:59.999.
    private static DateTime ToSecond(DateTime time) => time.AddMilliseconds(500);
}
