using System.Text;
using Aggregator.Formats;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

/// <summary>Hands over the passwords that were made, as CSV. A file is added to, so no earlier password is lost.</summary>
internal static class PasswordList
{
    private const string Header = "charger_id,password";

    /// <summary>Makes sure of the file before anything is stored. A new one is for its owner's eyes alone.</summary>
    /// <exception cref="BadInputException">The file holds something else.</exception>
    public static void Prepare(string path)
    {
        if (File.Exists(path) && File.ReadLines(path).FirstOrDefault() is not (null or Header))
        {
            var problem = "--out names a file that holds something other than passwords. Give another.";
            throw new BadInputException([new FileFault(path, problem)]);
        }

        var options = new FileStreamOptions { Mode = FileMode.Append, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        new FileInfo(path).Directory?.Create();
        File.Open(path, options).Dispose();
    }

    public static void Append(string path, List<(AccessKey Key, string Secret)> made)
    {
        // Below earlier rows the header is left out. Its line break stays if an editor has dropped the last one.
        var before = File.ReadAllText(path);
        var skipped = before == "" ? 0 : Header.Length + (before.EndsWith('\n') ? 1 : 0);
        File.AppendAllText(path, ToCsv(made)[skipped..]);
    }

    public static string ToCsv(List<(AccessKey Key, string Secret)> made)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(bytes, Header.Split(',')))
        {
            made.ForEach(password => csv.Text(password.Key.ChargerId).Text(password.Secret).EndRow());
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
