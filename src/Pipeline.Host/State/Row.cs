using System.Text.Json;
using System.Text.Json.Serialization;
using Pipeline.Host.Cli;
using Pipeline.Stages.Output;

namespace Pipeline.Host.State;

/// <summary>A row of a table, by column name. A cell is text, a finite number or a truth value; an empty one is absent.</summary>
[JsonConverter(typeof(Converter))]
internal sealed class Row
{
    private readonly Dictionary<string, object> cells;

    public Row() => cells = [];

    public Row(Row original) => cells = new(original.cells);

    public object? this[string column]
    {
        get => cells.GetValueOrDefault(column);
        set
        {
            var cell = value switch { int whole => (double)whole, long whole => (double)whole, _ => value };
            if (cell is null or "" || (cell is double number && !double.IsFinite(number)))
            {
                cells.Remove(column);
            }
            else
            {
                cells[column] = cell;
            }
        }
    }

    /// <summary>NaN for an empty cell.</summary>
    public double Number(string column) => this[column] is double number ? number : double.NaN;

    public string? Text(string column) => this[column] as string;

    /// <summary>The cells of some columns, for a CSV file.</summary>
    public CsvCell[] Cells(string[] columns) => Array.ConvertAll(columns, column => this[column] switch
    {
        double number => (CsvCell)number,
        bool truth => (CsvCell)truth,
        var text => (CsvCell)(string?)text,
    });

    /// <summary>Writes members of a JSON object: the given columns, with null where empty, or else the cells that are filled.</summary>
    public void WriteMembers(Utf8JsonWriter json, IEnumerable<string>? columns = null)
    {
        foreach (var column in columns ?? cells.Keys)
        {
            switch (this[column])
            {
                case double number:
                    json.WriteFinite(column, number);
                    break;
                case bool truth:
                    json.WriteBoolean(column, truth);
                    break;
                case var text:
                    json.WriteString(column, (string?)text);
                    break;
            }
        }
    }

    internal sealed class Converter : JsonConverter<Row>
    {
        public override Row Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var row = new Row();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var column = reader.GetString()!;
                reader.Read();
                row[column] = reader.TokenType switch
                {
                    JsonTokenType.Number => reader.GetDouble(),
                    JsonTokenType.True or JsonTokenType.False => reader.GetBoolean(),
                    _ => reader.GetString(),
                };
            }

            return row;
        }

        public override void Write(Utf8JsonWriter writer, Row value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            value.WriteMembers(writer);
            writer.WriteEndObject();
        }
    }
}
