using System.Text.Json;
using Pipeline.Host.Cli;

namespace Pipeline.Host.Tests.Cli;

public sealed class JsonOutputTests
{
    [Fact]
    public void Write_LongDocumentWithNaN_IsValidJson()
    {
        using var output = new StringWriter();
        JsonOutput.Write(output, json =>
        {
            json.WriteFinite("nan", double.NaN);
            for (var i = 0; i < 5000; i++)
            {
                json.WriteString($"star{i}", "π Men");
            }
        });

        var members = JsonElement.Parse(output.ToString()).EnumerateObject().ToList();
        Assert.Equal(JsonValueKind.Null, members[0].Value.ValueKind);
        Assert.Equal(Enumerable.Repeat("π Men", 5000), members.Skip(1).Select(member => member.Value.GetString()));
    }
}
