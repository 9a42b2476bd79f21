from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def switch_off_unless_chosen(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Changing the other switch stored this one's default too. The audit trail tells which of them was touched."""

    def touched(item: str) -> bool:
        waiting = apps.get_model("web", "AuditNote").objects.filter(fields__item=item)
        return waiting.exists() or apps.get_model("reports", "AuditRecord").objects.filter(item=item).exists()

    switched_on = apps.get_model("trading", "Switches").objects.filter(weather_rule=True)
    if switched_on.exists() and touched("Follow schedule") and not touched("Weather rule"):
        switched_on.update(weather_rule=False)


class Migration(migrations.Migration):
    dependencies = [("trading", "0001_initial"), ("reports", "0001_initial"), ("web", "0001_initial")]

    operations = [
        migrations.AlterField(model_name="switches", name="weather_rule", field=models.BooleanField(default=False)),
        migrations.RunPython(switch_off_unless_chosen, migrations.RunPython.noop),
    ]
