using System.IO.Compression;
using System.Security;

namespace Aggregator.Formats.Tests;

/// <summary>Writes the least that is a workbook, with typed numbers, dates and times of day as Excel stores them.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params object[][][] sheets)
    {
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry($"xl/{name}");
                entry.LastWriteTime = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }

            var names = string.Concat(numbers.Select(n => $"<sheet name='Sheet{n}' sheetId='{n}' r:id='r{n}'/>"));
            var links = string.Concat(
                numbers.Select(n =>
                    $"<Relationship Id='r{n}' Type='{Links}/worksheet' Target='worksheets/sheet{n}.xml'/>"
                )
            );
            Add("workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{names}</sheets></workbook>");
            Add(
                "_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"
            );
            Add(
                "styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='20'/></cellXfs></styleSheet>"
            );
            foreach (var n in numbers)
            {
                var rows = sheets[n - 1]
                    .Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select((v, c) => Cell(v, r, c)))}</row>");
                Add(
                    $"worksheets/sheet{n}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData></worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object value, int row, int column) =>
        $"<c r='{(char)('A' + column)}{row + 1}' "
        + FormattableString.Invariant(
            value switch
            {
                string text when text.StartsWith('#') => (FormattableString)$"t='e'><v>{text}</v></c>",
                string text => $"t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
                DateTime time => $"s='1'><v>{time.ToOADate()}</v></c>",
                TimeSpan time => $"s='2'><v>{time.TotalDays}</v></c>",
                _ => $"><v>{value}</v></c>",
            }
        );
}
