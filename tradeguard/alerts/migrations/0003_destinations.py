from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("alerts", "0002_accounts")]

    operations = [
        migrations.RenameModel("Webhook", "Destination"),
        migrations.RenameField("destination", "url", "address"),
        migrations.RenameField("delivery", "webhook", "destination"),
    ]
