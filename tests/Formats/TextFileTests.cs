using System.Text;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Formats.Tests;

public sealed class TextFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Every_encoding_and_line_end_gives_the_same_text(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal("état\n90°\nx\n", TextFile.Decode([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("état\r\n90°\rx\n")], "t"));
    }

    [Fact]
    public void What_is_not_a_small_text_file_is_refused()
    {
        Assert.Contains("no such file", Refusal(folder.PathOf("absent")));
        Assert.Contains("folder", Refusal(folder.Root));
        Assert.Contains("limit", Refusal(folder.Write("long", new string('x', 101))));
        Assert.Contains("not a text file", Refusal(folder.Write("binary", "PK\u0003\u0004\0\0")));

        static string Refusal(string path) => Assert.Throws<InputException>(() => TextFile.Read(path, 100)).Message;
    }

    [Theory]
    [InlineData("{\n\"a\": 1,\n\"A\": 2}", "line 3: not valid JSON. The key 'A' is given twice")]
    [InlineData("{\n\"a\": 1\n\"b\": 2}", "line 3")]
    [InlineData("{} {}", "line 1")]
    [InlineData("[]", "expected a JSON object")]
    [InlineData(" ", "empty")]
    [InlineData("// nothing", "not valid JSON")]
    public void Bad_json_is_refused_with_its_line(string text, string cause) => Assert.Contains(cause, Assert.Throws<InputException>(() => TolerantJson.Parse(text, "t")).Message);

    [Fact]
    public void Deep_nesting_is_refused() => Assert.Contains("depth", Assert.Throws<InputException>(() => TolerantJson.Parse(new string('[', 100_000), "t")).Message);

    [Fact]
    public void Too_many_values_are_refused() => Assert.Contains("limit",
        Assert.Throws<InputException>(() => TolerantJson.Parse($"[{string.Concat(Enumerable.Repeat("null,", Limits.JsonValues))}]", "t")).Message);

    [Fact]
    public void Whole_numbers_keep_all_their_digits()
    {
        var root = TolerantJson.Parse("""{"a": 9007199254740993, "b": "2e3", "c": 1.5}""", "t");
        Assert.Equal((9007199254740993, 2000, null), (root.Integer("A", "t"), root.Integer("b", "t"), root["c"].AsInteger()));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        var path = folder.Write("kept", "old");
        Assert.Throws<IOException>(() => WholeFile.Write(path, stream =>
        {
            stream.WriteByte(1);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
        Assert.Contains("folder does not exist", Assert.Throws<InputException>(() => WholeFile.Write(folder.PathOf("no/file"), "")).Message);
    }
}
